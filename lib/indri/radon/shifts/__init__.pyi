# Internal, from here on.
from indri.radon.shifts._frequencies import Frequencies as Frequencies
from indri.radon.shifts._sum import ShiftSum as ShiftSum
from indri.radon.shifts._sum import shift_cost as shift_cost
from indri.radon.shifts._sum import shift_sum as shift_sum
