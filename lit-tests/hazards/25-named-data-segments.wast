;; Packing keeps what instructions refer to, and an active segment counts as dropped.
;; RUN: wasm-hone wast --opt="--memory-packing --remove-unused-module-elements" %s

(module
  (memory 1)
  (data $active (i32.const 0) "a" "\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00" "b")
  (data $passive "c"
    "\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00"
    "\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00"
    "\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00"
    "\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00" "d")
  (func (export "from_active") (param i32) (memory.init $active (i32.const 50) (i32.const 0) (local.get 0)))
  (func (export "from_passive") (memory.init $passive (i32.const 100) (i32.const 0) (i32.const 122)))
  (func (export "drop") (data.drop $passive))
  (func (export "set") (param i32) (i32.store8 (local.get 0) (i32.const 1)))
  (func (export "get") (param i32) (result i32) (i32.load8_u (local.get 0))))

(assert_return (invoke "get" (i32.const 31)) (i32.const 98))
(assert_return (invoke "from_active" (i32.const 0)))
(assert_trap (invoke "from_active" (i32.const 1)) "out of bounds memory access")
(invoke "set" (i32.const 150))
(invoke "from_passive")
(assert_return (invoke "get" (i32.const 150)) (i32.const 0))
(assert_return (invoke "get" (i32.const 221)) (i32.const 100))
(invoke "drop")
(invoke "set" (i32.const 150))
(assert_trap (invoke "from_passive") "out of bounds memory access")
(assert_return (invoke "get" (i32.const 150)) (i32.const 1))
