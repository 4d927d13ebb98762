use super::*;

#[test]
fn unicode_is_read_with_or_without_its_mark() {
    let text = "-- Счётчик\r\nentity e is end;";
    let marked = format!("\u{feff}{text}");
    let units = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    for bytes in [
        marked.clone().into_bytes(),
        format!("{text}\u{1a}").into_bytes(),
        units(&marked, u16::to_le_bytes),
        units(&marked, u16::to_be_bytes),
        units(text, u16::to_le_bytes),
        units(text, u16::to_be_bytes),
        marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
    ] {
        let decoded = decode("e.vhd", &bytes).unwrap();
        assert_eq!((&*decoded.file.text, decoded.warnings), (text, vec![]));
        assert_eq!(decoded.charset.encode(text), text.as_bytes());
    }
}

#[test]
fn a_code_page_is_judged_by_its_letters_and_kept_on_the_way_back() {
    for (comment, charset) in [
        ("Счётчик с разрешением и сбросом", Charset::Cp1251),
        ("Лічильник на 4 біти", Charset::Cp1251),
        ("вход a", Charset::Cp1251),
        ("Licznik z wejściem zezwalającym, żółć", Charset::Cp1250),
        ("Čítač s přenosem, výstup", Charset::Cp1250),
        ("Brojač sa dozvolom, sledeće stanje", Charset::Cp1250),
        ("Zähler für größere Werte", Charset::Latin1),
        ("Compteur à décalage, remise à zéro", Charset::Latin1),
        ("Señal de reloj, conversão", Charset::Latin1),
    ] {
        let text = format!("entity e is\n-- {comment}\nend;");
        let bytes = charset.encode(&text);
        assert_eq!(bytes.len(), text.chars().count());
        let decoded = decode("e.vhd", &bytes).unwrap();
        assert_eq!((&decoded.file.text, decoded.charset), (&text, charset));
        assert_eq!(decoded.warnings[0].location.as_ref().unwrap().line, 2);
        assert_eq!(decode_as("e.vhd", &bytes, Some(charset)).unwrap().warnings, []);
    }
    assert_eq!(Charset::Cp1251.encode("Сч"), [0xd1, 0xf7]);
    assert_eq!(Charset::Latin1.encode("Сч"), "Сч".as_bytes());
}

#[test]
fn what_is_not_text_is_refused() {
    for bytes in
        [&b"PK\x03\x04abc"[..], b"\x1f\x8b\x08", b"%PDF-1.7", b"\x7fELF\x02\x01\x01\0\0\0\x03"]
    {
        assert_eq!(cause(decode("file", bytes)).0, "not-text");
    }
}
