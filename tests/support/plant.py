from spanlife.core.reading.plant.accounts import read_accounts
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.reader import read_table

HEADER = "vintage,year,transaction,amount\n"


def ledger(*rows, **means):
    return read_accounts(read_table((HEADER + "\n".join(rows)).encode(), ReadOptions(means=means)))
