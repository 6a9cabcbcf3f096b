; The screen and the keyboard.

write_line:
        LD   A,0DH
        RST  30H
        RET

write_string_padded:
        LD   B,(HL)
        CALL pad
write_string:
        LD   E,(HL)
        LD   D,0
        ADD  HL,DE
        INC  E
.next:  DEC  E
        RET  Z
        LD   A,(HL)
        RST  30H
        DEC  HL
        JR   .next

; Prints the blanks that B characters need to fill a width of DE. Keeps B and HL.
pad:    EX   DE,HL
        CALL clamp
        EX   DE,HL
        SUB  B
        RET  C
        LD   C,A
        INC  C
.next:  DEC  C
        RET  Z
        LD   A," "
        RST  30H
        JR   .next

write_integer:
        LD   DE,0

; The characters go on the stack, the last first, and B counts them.
write_integer_padded:
        LD   (arguments),DE
        LD   D,H
        CALL absolute
        LD   B,0
.digit: XOR  A
        LD   C,16
.bit:   ADD  HL,HL
        RLA
        CP   10
        JR   C,.next
        SUB  10
        INC  L
.next:  DEC  C
        JR   NZ,.bit
        ADD  A,"0"
        PUSH AF
        INC  B
        LD   A,H
        OR   L
        JR   NZ,.digit
        BIT  7,D
        JR   Z,.pad
        LD   A,"-"
        PUSH AF
        INC  B
.pad:   LD   DE,(arguments)
        CALL pad
.print: POP  AF
        RST  30H
        DJNZ .print
        RET

keyboard:
        RST  18H
        DB   KBD
        LD   HL,0
        RET  NC
        LD   L,A
        RET

; Waits for a key, and gives it in A. Keeps DE and HL.
key:    PUSH HL
        PUSH DE
        RST  18H
        DB   BLINK
        POP  DE
        POP  HL
        RET

read_key:
        CALL key
        LD   (HL),1
        INC  HL
        LD   (HL),A
        RET

; Edits a line of at most E characters into the string at HL. They wait on the stack, and D counts them.
read_line:
        LD   D,0
.next:  CALL key
        CP   0DH
        JR   Z,.enter
        CP   08H
        JR   Z,.back
        CP   1BH
        JR   Z,.back
        CP   " "
        JR   C,.next
        LD   B,A
        LD   A,D
        CP   E
        JR   Z,.next
        LD   A,B
        PUSH AF
        INC  D
        RST  30H
        JR   .next
.back:  INC  D
        DEC  D
        JR   Z,.next
        DEC  D
        POP  BC
        LD   B,A
        LD   A,08H
        RST  30H
        CP   B
        JR   Z,.next
        LD   A,B
        JR   .back
.enter: LD   (HL),D
        INC  D
.store: DEC  D
        RET  Z
        INC  HL
        POP  AF
        LD   (HL),A
        JR   .store

; A coordinate that is out of range stays as it is.
screen: DEC  HL
        DEC  DE
        LD   BC,(CURSOR)
        LD   A,H
        OR   A
        JR   NZ,.line
        LD   A,L
        CP   48
        JR   NC,.line
        ADD  A,10
        XOR  C
        AND  3FH
        XOR  C
        LD   C,A
.line:  LD   A,E
        AND  0F0H
        OR   D
        JR   NZ,.set
        LD   A,C
        AND  3FH
        CALL video
        LD   B,H
        LD   C,L
.set:   LD   (CURSOR),BC
        RET

; The address of byte A of row E, both counted from 0.
video:  LD   L,E
        SET  5,L                ; 800H is 20H rows up
        LD   H,0
        ADD  HL,HL
        ADD  HL,HL
        ADD  HL,HL
        ADD  HL,HL
        ADD  HL,HL
        ADD  HL,HL
        OR   L
        LD   L,A
        RET

; The cell of the pixel at HL,DE in HL, and its bit in A. The carry is clear if it is off the screen.
pixel:  LD   A,H
        OR   D
        RET  NZ
        LD   A,L
        CP   96
        RET  NC
        LD   A,E
        CP   48
        RET  NC
        LD   E,-2
.row:   INC  E
        SUB  3
        JR   NC,.row
        SRL  L
        JR   NC,.left
        ADD  A,3
.left:  ADD  A,4
        LD   B,A
        LD   A,E
        AND  0FH
        LD   E,A
        LD   A,L
        ADD  A,10
        CALL video
        LD   A,80H
.bit:   RLCA
        DJNZ .bit
        SCF
        RET

plot:   PUSH BC
        CALL pixel
        POP  BC
        RET  NC
        LD   E,A
        LD   A,(HL)
        CP   0C0H
        JR   NC,.change
        LD   A,0C0H
.change:
        XOR  E
        INC  B
        DJNZ .store
        INC  C
        DEC  C
        JR   Z,.reset
        DEC  C
        JR   NZ,.store
        OR   E
        JR   .store
.reset: OR   E
        XOR  E
.store: LD   (HL),A
        RET

point:  CALL pixel
        LD   B,(HL)
        LD   HL,0
        RET  NC
        AND  B
        RET  Z
        LD   A,B
        CP   0C0H
        RET  C
        DEC  HL
        RET
