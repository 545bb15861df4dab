# Pairing neighbouring fields such as ip and sp into vector loads stalls the host when they have just been stored
# one by one, which on the engines' hot paths they always have.
target_compile_options(nopcore PRIVATE -fno-tree-slp-vectorize)
