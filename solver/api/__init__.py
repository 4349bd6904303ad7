"""The functions behind `import solver`. Each imports what it needs, so that none pays for the others."""
