# Internal, from here on.
from indri.decon._prediction import qdecon as qdecon
