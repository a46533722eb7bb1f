(module
  (func (export "f") (param i32) (result i32)
    (i32.div_u (i32.const 1) (local.get 0))))
