"""Plant accounts on the command line."""

from argparse import ArgumentParser, Namespace

from spanlife.dashboard.commands.options import add_table_options, given, put_table, years
from spanlife.dashboard.inputs.curve.options import add_curve_table_option, put_curve_table
from spanlife.dashboard.inputs.ledger.options import add_register_options, register_settings
from spanlife.dashboard.study.contents import Study


def add_plant_options(parser: ArgumentParser) -> None:
    parser.add_argument("--placement", type=years, metavar="FIRST-LAST", help="the vintages that count")
    parser.add_argument("--experience", type=years, metavar="FIRST-LAST", help="the years that count")
    parser.add_argument("--cut-age", type=float, metavar="AGE", help="fit up to this age")
    parser.add_argument(
        "--cut-exposure", type=float, metavar="SHARE", help="fit until exposure falls below this share of its peak"
    )
    parser.add_argument(
        "--rank", choices=("area", "squares"), help="what the closest curve has least of (default: area)"
    )
    parser.add_argument("--as-of", type=int, metavar="YEAR", help="the books' own date: later entries are plans")
    parser.add_argument("file", nargs="+", metavar="FILE")
    add_register_options(parser)
    add_table_options(parser)
    add_curve_table_option(parser)


def put_plant(study: Study, arguments: Namespace) -> None:
    put_table(study, "plant", arguments.file, arguments)
    ends = (*(arguments.placement or (None, None)), *(arguments.experience or (None, None)))
    bands = dict(zip(("first_vintage", "last_vintage", "first_year", "last_year"), ends, strict=True))
    study.settings["curves"] = {
        "bands": given(**bands, cut_age=arguments.cut_age, cut_exposure=arguments.cut_exposure, rank=arguments.rank)
    } | given(as_of=arguments.as_of, assets=register_settings(arguments))
    put_curve_table(study, arguments)
