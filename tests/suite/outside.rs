//! Other programs read what we write. These are opt-in: `cargo test -- --ignored`.

use crate::support::{Folder, example, project_file};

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

/// A mnemonic and its operands, whatever the notation of the numbers.
fn normal(instruction: &str) -> Vec<String> {
    let number = |word: &str| u16::from_str_radix(word.strip_prefix('X').or(word.strip_suffix('H'))?, 16).ok();
    let words = instruction.split([' ', '\t', ',', '#']).filter(|word| !word.is_empty()).map(str::to_uppercase);
    words.map(|word| number(&word).map_or(word, |number| number.to_string())).collect()
}

#[test]
#[ignore = "needs d48"]
fn d48_reads_every_opcode_as_we_do() {
    let mut differences = Vec::new();
    for opcode in 0..=255 {
        let folder = Folder::new().with("a.bin", [opcode, 0x5A, 0x17, 0x17]).with("a.ctl", "c 0-3\n");
        folder.run_program("d48", &["-b", "a"], b"");
        let theirs = String::from_utf8(folder.read("a.d48")).unwrap();
        let mut lines = theirs.lines().map(|line| line.split(';').next().unwrap().rsplit(':').next().unwrap());
        let theirs = normal(lines.find(|line| !line.trim().is_empty() && !line.contains("org")).unwrap());
        let ours = normal(&isa::mcs48::Instr::decode(0, |at| [opcode, 0x5A][usize::from(at.min(1))]).to_string());
        // For a byte that is no instruction, d48 prints no mnemonic. 01 is IDL on the CMOS parts only.
        let has_none = theirs == ["ANL", "A", "R2"] || theirs[0].parse::<u16>().is_ok() || opcode == 1;
        let agree = if ours[0] == "DB" { has_none } else { ours == theirs };
        differences.extend((!agree).then(|| format!("{opcode:02X}: {ours:?}, not {theirs:?}")));
    }
    assert_eq!(differences.join("\n"), "");
}

#[test]
#[ignore = "needs srec_cat"]
fn srec_cat_reads_our_s_records() {
    let folder = Folder::new().with("a.pas", example("oven.pas"));
    folder.run("build a.pas").ok();
    let read = folder.run_program("srec_cat", &["a.s19", "-o", "b.hex", "-intel", "-address-length=2"], b"");
    assert_eq!((read.status, &read.err[..]), (0, ""));
    folder.run("build a.pas -o a.bin").ok();
    folder.run("build b.hex --target 6809 -o b.bin").ok();
    assert_eq!(folder.read("a.bin"), folder.read("b.bin"));
}

#[test]
#[ignore = "needs fpc"]
fn free_pascal_prints_the_same_as_both_atari_targets() {
    for name in ["prog_interpreter", "prog_synthetic"] {
        let read =
            |kind: &str| std::fs::read(project_file(&format!("tests/corpus/atari/{name}.{kind}"))).unwrap_or_default();
        let folder = Folder::new().with("a.pas", read("pas"));
        folder.run_program("fpc", &["-Miso", "-Cr", "a.pas"], b"").ok();
        let theirs = folder.run_program(folder.path().join("a").to_str().unwrap(), &[], &read("in")).ok();
        for target in ["atari-pcode", "6502"] {
            assert_eq!(
                folder.run_typing(&format!("run a.pas --target {target}"), &read("in")).ok(),
                theirs,
                "{name} on {target}"
            );
        }
    }
}
