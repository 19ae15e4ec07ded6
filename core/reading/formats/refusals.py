"""Names the formats that are not read, and says what to do with each."""

import re

from spanlife.core.common import InputError

COPY_TABLE = "Copy its table into a spreadsheet and save that as xlsx or CSV."
SAVE_AS_XLSX = "Open it in a spreadsheet and save it as xlsx."
EXPORT_LAYER = "Export the layer as GeoPackage, GeoJSON or CSV, with QGIS or ArcGIS."
_EXPORT = "Export the table as CSV from the program that made it."
_UNPACK = "Unpack it and give the table itself, or pack it as zip."

_SIGNATURES = [
    (
        rb"\0\0\x27\x0a\0\0\0\0",
        "a shapefile's geometry (.shp or .shx)",
        "Give the .dbf beside it, or all its files as a zip.",
    ),
    (rb"....Standard (Jet|ACE) DB", "an Access database", "Export the table from Access as xlsx or CSV."),
    (rb"\x03\0\0\0.{8}\x05\0\0\0", "part of a file geodatabase (.gdb)", EXPORT_LAYER),
    (rb"fgb\x03", "FlatGeobuf", EXPORT_LAYER),
    (rb"%PDF", "a PDF document", COPY_TABLE),
    (rb"\{\\rtf", "a Word document (RTF)", COPY_TABLE),
    (rb"7z\xbc\xaf", "a 7z archive", _UNPACK),
    (rb"Rar!\x1a", "a rar archive", _UNPACK),
    (rb"BZh\d1AY", "a bzip2 archive", _UNPACK),
    (rb"\xfd7zXZ", "an xz archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard archive", _UNPACK),
    (rb".{257}ustar(\0|  \0)", "a tar archive", _UNPACK),
    (rb"MATLAB \d\.\d MAT", "a MATLAB file (MAT)", "Write the table as CSV, with writetable or writematrix."),
    (rb"\x89HDF", "HDF5 or NetCDF-4", _EXPORT),
    (rb"CDF[\x01\x02\x05]", "NetCDF", _EXPORT),
    (rb"TDS[mh].\0", "a LabVIEW TDMS file", "Export the channels as CSV, or as LabVIEW text (.lvm)."),
    (
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|BM....\0\0\0\0|RIFF....WEBP",
        "an image",
        "Give the table that it shows as CSV or xlsx.",
    ),
    (rb"RD[XAB][23]\n|X\n\0\0\0[\x02\x03]", "R data (RData or RDS)", "Write the table from R with write.csv."),
    (rb"\$FL[23]@", "an SPSS file", _EXPORT),
    (rb"<stata_dta>", "a Stata file", _EXPORT),
    (rb"\0{12}\xc2\xea\x81\x60", "a SAS data set", _EXPORT),
    (rb"\x93NUMPY", "a NumPy array", "Write it as CSV with numpy.savetxt."),
    (rb"ARROW1\0|FEA1\0", "an Arrow or Feather file", "Write it as Parquet or CSV."),
    (rb"\x09[\0\x02\x04][\x04\x06]\0", "a worksheet of Excel 4 or older", SAVE_AS_XLSX),
    (rb"version https://git-lfs", "a Git LFS pointer", "Download the file that it stands for."),
]
_MARKUP = [
    (r"<kml\b", "KML", EXPORT_LAYER),
    (r"opengis\.net/gml", "GML", EXPORT_LAYER),
    (r"", "XML, whatever its name says", SAVE_AS_XLSX),
]


class NotReadError(InputError):
    """The file is in no format that holds a table for us. In a zip, it is passed over."""


def refusal(kind: str, advice: str) -> NotReadError:
    return NotReadError(f"The file is {kind}. Spanlife does not read that format. {advice}")


def refusal_of(start: bytes) -> NotReadError | None:
    """From a file's first bytes."""
    for signature, kind, advice in _SIGNATURES:
        if re.match(signature, start, re.DOTALL):
            return refusal(kind, advice)
    if text := markup_opening(start):
        return next(refusal(kind, advice) for pattern, kind, advice in _MARKUP if re.search(pattern, text))
    return None


def markup_opening(start: bytes) -> str:
    """In lower case. Empty unless the file is HTML or XML."""
    text = start[:4000].replace(b"\0", b"").decode("ascii", "ignore").lstrip().lower()
    tags = r"\?xml|!doctype|!--|html|head>|meta|style|body|table|kml|[\w:]+\s+xmlns"
    return text if re.match(rf"(?s)<({tags})|<\w+>\s*<\w|<\w.*<table[\s>]", text) else ""
