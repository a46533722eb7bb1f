;; Optimizing moves the reference into code, where a segment must declare it.
(module
  (global $callback funcref (ref.func $target))
  (func $target)
  (func (export "get") (result funcref) (global.get $callback)))
