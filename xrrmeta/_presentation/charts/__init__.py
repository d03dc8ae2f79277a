"""Vega charts. Each is one fixed definition and a figure's data, joined when it is drawn.

The page and the exported files share the definitions, so a report of thousands of analyses
holds each of them once. Users' text is only ever data, and never part of an expression.
"""
