# Internal, from here on.
from indri.migration._post_stack import qmigrate as qmigrate
