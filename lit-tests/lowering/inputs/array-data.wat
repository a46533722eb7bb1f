(module
  (type $bytes (array (mut i8)))
  (memory 1)
  (data $active (i32.const 0) "")
  (func (export "new") (result anyref) (array.new_data $bytes $active (i32.const 0) (i32.const 0))))
