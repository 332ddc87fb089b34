# Internal, from here on.
from indri.conditioning._filter import qfilter as qfilter
from indri.conditioning._gain import agc_window as agc_window
from indri.conditioning._gain import qgain as qgain
from indri.conditioning._mute import qmute as qmute
