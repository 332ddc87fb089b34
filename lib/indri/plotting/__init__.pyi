# Internal, from here on.
from indri.plotting._figure import figure as figure
from indri.plotting._sections import Record as Record
from indri.plotting._styles import TYPES as TYPES
from indri.plotting._styles import Style as Style
