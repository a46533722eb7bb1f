(module (func (export "\1b[2J") (export "\1b[2J")))
