# Internal, from here on.
from indri.conditioning._bad_traces import FAULTS as FAULTS
from indri.conditioning._bad_traces import THRESHOLD as THRESHOLD
from indri.conditioning._band import POLES as POLES
from indri.conditioning._fan import usual_step as usual_step
from indri.conditioning._filter import Filters as Filters
from indri.conditioning._filter import filter_gather as filter_gather
from indri.conditioning._filter import qfilter as qfilter
from indri.conditioning._first_breaks import first_breaks as first_breaks
from indri.conditioning._gain import agc_window as agc_window
from indri.conditioning._gain import qgain as qgain
from indri.conditioning._gather import as_offsets as as_offsets
from indri.conditioning._gather import as_traces as as_traces
from indri.conditioning._mute import qmute as qmute
