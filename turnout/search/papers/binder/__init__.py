"""The searches of Binder et al., 2017 and 2021. They are only ever loaded by name."""
