"""`init`, `diff`, `watch` and `import`. Each is built on the compiler, and none uses another."""
