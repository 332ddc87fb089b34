# Internal, from here on.
from indri.migration._post_stack import ANGLE as ANGLE
from indri.migration._post_stack import TAPER as TAPER
from indri.migration._post_stack import qmigrate as qmigrate
