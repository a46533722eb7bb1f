(module (memory 1) (data "passive"))
