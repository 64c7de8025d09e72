"""What lets a certificate prove itself: its attachments, its signature, and checking both without a database."""

import warnings

# pyHanko imports DSA, which labcal never uses; every command would open with this.
warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")
