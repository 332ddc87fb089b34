from indri.importing._import_files import import_files as import_files

# isort: split
# Internal, from here on.
from indri.importing._assembly import AXIS_KEYS as AXIS_KEYS
from indri.importing._assembly import Assembly as Assembly
from indri.importing._formats import FORMATS as FORMATS
from indri.importing._raw import TYPES as TYPES
from indri.importing._reading import Options as Options
from indri.importing._text_numbers import seconds_in as seconds_in
from indri.importing._text_table import Table as Table
from indri.importing._text_table import parse_table as parse_table
from indri.importing._text_table import read_table as read_table
from indri.importing._velocity_table import Function as Function
from indri.importing._velocity_table import check_dix as check_dix
from indri.importing._velocity_table import check_times as check_times
from indri.importing._velocity_table import interpolated as interpolated
from indri.importing._velocity_table import read_functions as read_functions
from indri.importing._velocity_table import table_head as table_head
from indri.importing._velocity_table import table_rows as table_rows
from indri.importing._velocity_table import typed_functions as typed_functions
