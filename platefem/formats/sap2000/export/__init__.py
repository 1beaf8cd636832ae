"""A meshed model as a SAP2000 text file.

Downstand beams and eccentric columns become joint offsets, with the stiffness transformed. Rigid
heads and wall joints become body constraints. A simple support on a faceted curve becomes a
restrained joint on the curve, in a body with the node. A rectangle's JMod also turns SAP2000's
torsion constant into Saint-Venant's. Each case is a load pattern and a linear static case. Point
loads, line loads on shells and wind become joint loads, and settlements ground displacements.
Each shell section's notes give our drilling stiffness, which only our reader uses.
"""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
