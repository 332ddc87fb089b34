from indri import plotting as plotting
from indri import quaternion as quaternion
from indri import rsf as rsf
from indri import segy as segy
from indri._core.axis import Axis as Axis
from indri._core.errors import IndriError as IndriError
from indri._core.errors import IndriWarning as IndriWarning
from indri._core.threads import use_threads as use_threads
from indri._degrade import degrade as degrade
from indri._metrics import direction_error as direction_error
from indri._metrics import snr as snr
from indri._synthetics import synth as synth
from indri.plotting._figure import figure as figure
from indri.quaternion._fft import inverse_qft as inverse_qft
from indri.quaternion._fft import qft as qft
from indri.quaternion._reconstruct import qpocs as qpocs
from indri.radon._operator import HyperbolicRadon as HyperbolicRadon
from indri.radon._transform import butterfly_radon as butterfly_radon
from indri.shearlet._denoise import shearlet_denoise as shearlet_denoise
from indri.shearlet._transform import ShearletFrame as ShearletFrame
from indri.shearlet._transform import inverse_shearlet_transform as inverse_shearlet_transform
from indri.shearlet._transform import shearlet_transform as shearlet_transform

__version__: str
