from indri._core.axis import Axis as Axis
from indri.rsf._dataset import Dataset as Dataset
from indri.rsf._dataset import read as read
from indri.rsf._dataset import write as write
from indri.rsf._header import Header as Header

# isort: split
# Internal, from here on.
from indri.rsf._header import MAX_AXES as MAX_AXES
from indri.rsf._header import shape_of as shape_of
from indri.rsf._header import size_of as size_of
from indri.rsf._open_files import name_of_open_file as name_of_open_file
from indri.rsf._paths import HERE as HERE
from indri.rsf._paths import find_datapath as find_datapath
from indri.rsf._reader import MAX_HEADER_BYTES as MAX_HEADER_BYTES
from indri.rsf._reader import Reader as Reader
from indri.rsf._reader import is_other_file as is_other_file
from indri.rsf._text import Value as Value
from indri.rsf._text import decode as decode
from indri.rsf._text import format_pair as format_pair
from indri.rsf._text import is_history_line as is_history_line
from indri.rsf._text import pairs as pairs
from indri.rsf._text import parse_float as parse_float
from indri.rsf._text import parse_int as parse_int
from indri.rsf._writer import Writer as Writer
