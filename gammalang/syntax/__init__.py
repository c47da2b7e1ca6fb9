"""Reading .gam text: `statements` cuts a module up, `patterns` parses what rules hold, and gam.tx is the grammar."""
