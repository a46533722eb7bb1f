(module
  (import "env" "__memory_base" (global $memory_base i64))
  (import "env" "__table_base" (global $table_base i64))
  (import "env" "memory" (memory i64 1))
  (import "env" "table" (table i64 1 funcref))
  (data (global.get $memory_base) "x")
  (elem (global.get $table_base) $f)
  (func $f))
