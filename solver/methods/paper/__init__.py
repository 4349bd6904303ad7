"""The algorithm of Naghavi, Foroughi and Zarepisheh (2019)."""
