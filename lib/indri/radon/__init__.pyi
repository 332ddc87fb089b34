# Internal, from here on.
from indri.radon._demultiple import HYPERBOLIC_CUT as HYPERBOLIC_CUT
from indri.radon._demultiple import PARABOLIC_CUT as PARABOLIC_CUT
from indri.radon._demultiple import Separation as Separation
from indri.radon._demultiple import radon_demultiple as radon_demultiple
from indri.radon._interpolation import radon_interp as radon_interp
from indri.radon._inversion import sparse_radon as sparse_radon
from indri.radon._operator import LEAST_TOL as LEAST_TOL
from indri.radon._operator import METHODS as METHODS
from indri.radon._operator import MOST_TOL as MOST_TOL
from indri.radon._operator import TOL as TOL
from indri.radon._operator import HyperbolicRadon as HyperbolicRadon
from indri.radon._prepared_gather import MOST_ITERATIONS as MOST_ITERATIONS
from indri.radon._prepared_gather import NITER as NITER
from indri.radon._prepared_gather import Recording as Recording
from indri.radon._transform import MANY_GATHERS as MANY_GATHERS
from indri.radon._transform import butterfly_radon as butterfly_radon
