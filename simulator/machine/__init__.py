"""The machine: storage, access, the linker, the stack, conditions and I/O.

It imports nothing else of ours. The host reaches it through two interfaces,
`world.World` and `volume.Volume`; its procedures come from an `objects.Library`.
"""
