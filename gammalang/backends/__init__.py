"""From the IR to something that matches rules."""
