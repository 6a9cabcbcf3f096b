; Arrays on tape. HL is the array, DE its size, C the size of a component and B its kind.
;
; After a leader and four bytes of F0H come D, E, C and B and their sum, and then the data in
; pieces of up to 256 bytes, each with its sum.

save:   PUSH BC
        RST  18H
        DB   MFLP
        RST  18H
        DB   TDEL
        XOR  A
        LD   B,A
        CALL .repeat
        LD   A,0F0H
        LD   B,4
        CALL .repeat
        POP  BC
        PUSH HL
        LD   H,B
        LD   L,C
        LD   C,0
        LD   A,D
        CALL .send
        LD   A,E
        CALL .send
        LD   A,L
        CALL .send
        LD   A,H
        CALL .send
        POP  HL
.sum:   LD   A,C
        CALL .send
        LD   A,D
        OR   E
        JR   Z,motor
        LD   BC,0
.byte:  LD   A,(HL)
        CALL .send
        INC  HL
        DEC  DE
        LD   A,D
        OR   E
        JR   Z,.sum
        DJNZ .byte
        JR   .sum
.repeat:
        RST  18H
        DB   SRLX
        DJNZ .repeat
        RET
.send:  RST  18H
        DB   SRLX
        ADD  A,C
        LD   C,A
        RET

motor:  RST  18H
        DB   MFLP
        RET

; The status goes to the integer that `arguments` points at. IY keeps SP, for giving up.
load:   CALL motor
        CALL .array
        LD   HL,(arguments)
        LD   (HL),A
        INC  HL
        LD   (HL),0
        JR   motor
.array: LD   IY,0
        ADD  IY,SP
        PUSH HL
        PUSH BC
.leader:
        LD   B,4
.mark:  CALL .byte
        CP   0F0H
        JR   NZ,.leader
        DJNZ .mark
        POP  HL
        LD   C,B
        CALL .byte
        XOR  D
        LD   B,A
        CALL .byte
        XOR  E
        OR   B
        LD   B,A
        CALL .byte
        XOR  L
        OR   B
        LD   B,A
        CALL .byte
        XOR  H
        OR   B
        LD   B,A
        POP  HL
        CALL .check
        LD   A,B
        OR   A
        LD   A,1
        RET  NZ
.piece: LD   BC,0
.data:  CALL .byte
        LD   (HL),A
        INC  HL
        DEC  DE
        LD   A,D
        OR   E
        JR   Z,.check
        DJNZ .data
        CALL .check
        JR   .piece
.check: PUSH BC
        CALL .byte
        POP  BC
        SUB  C
        RET  Z
        LD   A,2
        JR   .fail
; The next byte in A, which is added to C.
.byte:  RST  18H
        DB   SRLIN
        JR   C,.got
        PUSH BC
        PUSH DE
        PUSH HL
        RST  18H
        DB   KBD
        POP  HL
        POP  DE
        POP  BC
        JR   NC,.byte
        CP   1BH
        JR   NZ,.byte
        LD   A,3
.fail:  LD   SP,IY
        RET
.got:   PUSH AF
        ADD  A,C
        LD   C,A
        POP  AF
        RET
