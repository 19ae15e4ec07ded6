"""The kinds of entry in a plant ledger."""

ADDITION = 0
RETIREMENT = 1
BALANCE = 2
TRANSFER = 3
TRANSFER_IN = 4
TRANSFER_OUT = 5
SALE = 6
OPENING = 7
OUTLIER = 8
"""Like a sale, it leaves the books but says nothing of life."""
REVERSAL = 9
IGNORED = 10


ENTRY_KINDS = {
    "addition": ADDITION,
    "retirement": RETIREMENT,
    "balance": BALANCE,
    "opening": OPENING,
    "transfer": TRANSFER,
    "transfer-in": TRANSFER_IN,
    "transfer-out": TRANSFER_OUT,
    "sale": SALE,
    "outlier": OUTLIER,
    "reversal": REVERSAL,
    "ignore": IGNORED,
}
