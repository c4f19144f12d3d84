"""What compiled code is built from: vectors of draws, the compiler and root finding. No biology."""
