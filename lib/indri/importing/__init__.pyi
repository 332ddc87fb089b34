# Internal, from here on.
from indri.importing._text_table import Table as Table
from indri.importing._text_table import parse_table as parse_table
from indri.importing._text_table import read_table as read_table
from indri.importing._text_table import read_text as read_text
