; 1. LDA #k: k=0x7E v=0x1C1
    LDA #0xE0                   ; 000: E7 E0
    SHL                         ; 002: F0
    OR #1                       ; 003: E5 01
    LDA #0x7E                   ; 005: E7 7E
    STA 0x900                   ; 007: 89 00
    LDF                         ; 009: F7
    STA 0x901                   ; 00A: 89 01

; 2. SUB a: content=9 v=2
    LDA #1                      ; 00C: E7 01
    SHL                         ; 00E: F0
    OR #0                       ; 00F: E5 00
    SUB 0x800                   ; 011: 28 00
    STA 0x902                   ; 013: 89 02
    LDF                         ; 015: F7
    STA 0x903                   ; 016: 89 03
    .data 0x800, 0x09

; 3. SWAP: v=0xFD
    LDA #0x7E                   ; 018: E7 7E
    SHL                         ; 01A: F0
    OR #1                       ; 01B: E5 01
    SWAP                        ; 01D: F5
    STA 0x904                   ; 01E: 89 04
    LDF                         ; 020: F7
    STA 0x905                   ; 021: 89 05

; end
    STA 0xAFF                   ; 023: 8A FF
m4_stop:
    JMP m4_stop                 ; 025: 90 25

