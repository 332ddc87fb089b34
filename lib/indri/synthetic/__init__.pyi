# Internal, from here on.
from indri.synthetic._degrade import degrade as degrade
from indri.synthetic._gathers import Survey as Survey
from indri.synthetic._gathers import make_events as make_events
from indri.synthetic._gathers import synth as synth
from indri.synthetic._scores import direction_error as direction_error
from indri.synthetic._scores import nrms as nrms
from indri.synthetic._scores import snr as snr
from indri.synthetic._tally import Tally as Tally
from indri.synthetic._tally import agc_gain as agc_gain
