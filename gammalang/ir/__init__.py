"""What a module means, apart from how it was spelt. Importing this package does not import the parser."""
