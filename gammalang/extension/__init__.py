"""What plugins build on, and how they are found. `gammalang.plugin` is the public face of this package."""
