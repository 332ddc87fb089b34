# Internal, from here on.
from indri.statics._residual import qstatics as qstatics
