"""FORM, SORM and sampling. They know no formula and no frame, only margins at standard normal points."""
