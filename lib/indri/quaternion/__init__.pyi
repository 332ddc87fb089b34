from indri.quaternion._algebra import conjugate as conjugate
from indri.quaternion._algebra import modulus as modulus
from indri.quaternion._algebra import multiply as multiply
from indri.quaternion._algebra import pack as pack
from indri.quaternion._algebra import unpack as unpack
from indri.quaternion._convolution import convolve as convolve
from indri.quaternion._convolution import correlate as correlate
from indri.quaternion._decompositions import eigh as eigh
from indri.quaternion._decompositions import svd as svd
from indri.quaternion._matrices import adjoint as adjoint
from indri.quaternion._matrices import from_complex as from_complex
from indri.quaternion._matrices import from_real as from_real
from indri.quaternion._matrices import matmul as matmul
from indri.quaternion._matrices import to_complex as to_complex
from indri.quaternion._matrices import to_real as to_real

# isort: split
# Internal, from here on.
from indri.quaternion._algebra import basis_about as basis_about
from indri.quaternion._algebra import hamilton as hamilton
from indri.quaternion._algebra import parts_of as parts_of
from indri.quaternion._algebra import polar as polar
from indri.quaternion._analytic import complex_traces as complex_traces
from indri.quaternion._analytic import split_dips as split_dips
from indri.quaternion._analytic import split_dips_locally as split_dips_locally
from indri.quaternion._fft import OUTPUTS as OUTPUTS
from indri.quaternion._fft import SIDES as SIDES
from indri.quaternion._fft import inverse_qft as inverse_qft
from indri.quaternion._fft import qft as qft
