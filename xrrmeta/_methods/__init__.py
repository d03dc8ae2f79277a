"""Each model, statistic and comparator, declared once with all that the other layers need.

Other code asks a declaration, and never compares its name. A declaration names its code as text,
"package.module:function", so that reading the settings imports no kernel.
"""
