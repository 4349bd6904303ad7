"""One small model in other tools' forms. Its income is greatest where flour and oven bind, at BEST."""

BEST = [30 / 7, 20 / 7]
ROWS = " flour: 2 rye + 4 oat <= 20\n oven: 4 rye + oat <= 20\n"


def lp(objective="Maximize\n income: 3 rye + 2 oat", rows=ROWS, rest=""):
    return f"{objective}\nSubject To\n{rows}{rest}End\n"


def mps(start="", sense="", sign="", columns="", rest=""):
    return (
        f"{start}NAME bakery\n{sense}ROWS\n N income\n L flour\n L oven\nCOLUMNS\n"
        f" rye income {sign}3 flour 2\n rye oven 4\n oat income {sign}2 flour 4\n oat oven 1\n{columns}"
        f"RHS\n RHS flour 20 oven 20\n{rest}ENDATA\n"
    )
