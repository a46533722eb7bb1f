;; The command prints the file that its argument names, within the first granted folder. If it cannot
;; open that, it prints the error number and exits with 1.

;; RUN: wasm-hone run %s --dir %S/inputs/granted -- inside.txt | filecheck %s --check-prefix=READ
;; READ: read from the granted folder

;; RUN: not wasm-hone run %s --dir %S/inputs/granted -- ../outside.txt | filecheck %s --check-prefix=NOTCAPABLE
;; RUN: not wasm-hone run %s --dir %S/inputs/granted -- %S/inputs/outside.txt | filecheck %s --check-prefix=NOTCAPABLE
;; NOTCAPABLE: {{^76$}}

;; RUN: not wasm-hone run %s --dir %S/inputs/granted -- missing.txt | filecheck %s --check-prefix=NOENT
;; NOENT: {{^44$}}

;; RUN: not wasm-hone run %s -- inside.txt | filecheck %s --check-prefix=BADF
;; BADF: {{^08$}}

;; RUN: wasm-hone run %s --invoke wild-pointer | filecheck %s --check-prefix=FAULT
;; FAULT: {{^21$}}

;; RUN: wasm-hone run %s --invoke environment | filecheck %s --check-prefix=EMPTY
;; EMPTY: {{^0$}}
;; RUN: wasm-hone run %s --env A=1 --env B=2 --invoke environment | filecheck %s --check-prefix=GIVEN
;; GIVEN: {{^2$}}

(module
  (import "wasi_snapshot_preview1" "args_get" (func $args (param i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "args_sizes_get" (func $sizes (param i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "environ_sizes_get" (func $environment (param i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "path_open" (func $open (param i32 i32 i32 i32 i32 i64 i64 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "fd_read" (func $read (param i32 i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "fd_write" (func $write (param i32 i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "proc_exit" (func $exit (param i32)))
  (memory (export "memory") 1)
  ;; One I/O vector, for 256 bytes at 256.
  (data (i32.const 0) "\00\01\00\00\00\01\00\00")

  (func $print (drop (call $write (i32.const 1) (i32.const 0) (i32.const 1) (i32.const 8))))

  (func (export "_start") (local $errno i32)
    (drop (call $sizes (i32.const 16) (i32.const 20)))
    (drop (call $args (i32.const 32) (i32.const 1024)))
    (local.set $errno (call $open (i32.const 3) (i32.const 1)
      (i32.load (i32.const 36))
      (i32.sub (i32.add (i32.load (i32.const 20)) (i32.const 1023)) (i32.load (i32.const 36)))
      (i32.const 0) (i64.const 2) (i64.const 0) (i32.const 0) (i32.const 24)))
    (if (local.get $errno) (then
      (i32.store8 (i32.const 256) (i32.add (i32.div_u (local.get $errno) (i32.const 10)) (i32.const 48)))
      (i32.store8 (i32.const 257) (i32.add (i32.rem_u (local.get $errno) (i32.const 10)) (i32.const 48)))
      (i32.store8 (i32.const 258) (i32.const 10))
      (i32.store (i32.const 4) (i32.const 3))
      (call $print)
      (call $exit (i32.const 1))))
    (drop (call $read (i32.load (i32.const 24)) (i32.const 0) (i32.const 1) (i32.const 4)))
    (call $print))

  (func (export "wild-pointer") (result i32)
    (call $write (i32.const 1) (i32.const -4) (i32.const 1) (i32.const 8)))

  (func (export "environment") (result i32)
    (drop (call $environment (i32.const 16) (i32.const 20)))
    (i32.load (i32.const 16))))
