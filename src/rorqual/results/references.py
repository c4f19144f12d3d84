"""The papers that the reports of several subjects cite."""

PUNT = (
    "Punt, A.E. 1999. A full description of the standard BALEEN II model and some variants "
    "thereof. J. Cetacean Res. Manage. 1 (Suppl.): 267-276."
)
PUNT_AND_BUTTERWORTH = (
    "Punt, A.E. and Butterworth, D.S. 1999. On assessment of the Bering-Chukchi-Beaufort Seas "
    "stock of bowhead whales (Balaena mysticetus) using a Bayesian approach. J. Cetacean Res. "
    "Manage. 1(1): 53-71."
)
