CAPI=2:
# A user's core, which depends on ours.
name: me:my:emulator

filesets:
  rtl:
    file_type: verilogSource
    files: [emulator.v]
    depend: ["a627x:cores:a6279_core"]

targets:
  sim:
    filesets: [rtl]
    toplevel: emulator
    default_tool: icarus
