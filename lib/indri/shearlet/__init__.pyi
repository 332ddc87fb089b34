# Internal, from here on.
from indri.shearlet._denoise import shearlet_denoise as shearlet_denoise
from indri.shearlet._transform import MAX_SCALES as MAX_SCALES
from indri.shearlet._transform import ShearletFrame as ShearletFrame
from indri.shearlet._transform import count_bands as count_bands
from indri.shearlet._transform import count_scales as count_scales
from indri.shearlet._transform import inverse_shearlet_transform as inverse_shearlet_transform
from indri.shearlet._transform import natural_scales as natural_scales
from indri.shearlet._transform import shearlet_transform as shearlet_transform
