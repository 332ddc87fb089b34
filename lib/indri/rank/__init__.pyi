# Internal, from here on.
from indri.rank._eigenimages import qsvd as qsvd
from indri.rank._ssa import FORMS as FORMS
from indri.rank._ssa import qssa as qssa
