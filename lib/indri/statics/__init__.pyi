# Internal, from here on.
from indri.statics._estimation import Estimate as Estimate
from indri.statics._estimation import estimate_statics as estimate_statics
from indri.statics._gathers import Gathers as Gathers
from indri.statics._gathers import shifted as shifted
from indri.statics._residual import qstatics as qstatics
from indri.statics._spectra import STRETCH as STRETCH
from indri.statics._spectra import Window as Window
from indri.statics._table import COLUMNS as COLUMNS
from indri.statics._table import look_up as look_up
