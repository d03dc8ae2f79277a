"""The process that the R package, in r/, keeps beside R."""
