"""A model as an OpenSeesPy script.

Modifiers that differ by direction become three orthotropic layers of the same stiffness. Releases
and springs are zeroLength elements. Rigid bodies and diaphragms are rigidLink, rigidDiaphragm and
equalDOF; skew restraints, restraints on tied nodes and chained ties are stiff springs. Uniform
forces on bars are eleLoad; other loads and temperature become equivalent nodal loads.
"""
