from indri.segy._arrays import Traces as Traces
from indri.segy._arrays import read as read
from indri.segy._arrays import write as write

# isort: split
# Internal, from here on.
from indri.segy._description import describe as describe
from indri.segy._file_reader import open_tape as open_tape
from indri.segy._file_writer import record as record
from indri.segy._from_columns import header_rows as header_rows
from indri.segy._grid import DUPLICATES as DUPLICATES
from indri.segy._header_file import find_table as find_table
from indri.segy._header_file import headers_for as headers_for
from indri.segy._header_rows import table_keys as table_keys
from indri.segy._lattice import JITTER as JITTER
from indri.segy._positions import midpoint_spacing as midpoint_spacing
from indri.segy._positions import source_azimuths as source_azimuths
from indri.segy._positions import station_coordinates as station_coordinates
from indri.segy._sampling import UNITS1 as UNITS1
from indri.segy._selection import parse_ranges as parse_ranges
from indri.segy._source_files import Origin as Origin
from indri.segy._source_files import refuse_source as refuse_source
from indri.segy._source_files import saved_origin as saved_origin
from indri.segy._survey import Survey as Survey
from indri.segy._survey import live_mask as live_mask
from indri.segy._words import ORDERS as ORDERS
