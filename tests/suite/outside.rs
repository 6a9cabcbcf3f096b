//! Other programs read what we write. These are opt-in: `cargo test -- --ignored`.

use crate::support::{Folder, example};

#[test]
#[ignore = "needs srec_cat"]
fn srec_cat_makes_our_binary_from_our_hex() {
    let folder = Folder::new().with("a.pas", example("traffic.pas"));
    folder.run("build a.pas").ok();
    folder.run("build a.pas -o a.bin").ok();
    folder.run_program("srec_cat", &["a.hex", "-intel", "-o", "b.bin", "-binary"], b"").ok();
    assert_eq!(folder.read("a.bin"), folder.read("b.bin"));
}

#[test]
#[ignore = "needs sigrok-cli"]
fn sigrok_decodes_the_serial_example_from_our_vcd() {
    let folder = Folder::new().with("a.pas", example("serial.pas"));
    folder.run("run a.pas --for 200ms --vcd a.vcd").ok();
    let arguments = ["-I", "vcd", "-i", "a.vcd", "-P", "uart:rx=P2.7:baudrate=1200", "-B", "uart=rx"];
    assert!(folder.run_program("sigrok-cli", &arguments, b"").ok().starts_with("HELLO FROM 8048\r"));
}
