from indri.groundroll._remove import qgroundroll as qgroundroll

# Internal, from here on.
from indri.groundroll._remove import without_ground_roll as without_ground_roll
