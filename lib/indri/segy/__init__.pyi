from indri.segy._arrays import Traces as Traces
from indri.segy._arrays import read as read
from indri.segy._arrays import write as write
