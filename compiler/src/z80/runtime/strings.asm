; Strings. One is its length and then its characters, the last first.

; HL, kept within 0 to 255, in A.
clamp:  LD   A,H
        OR   A
        LD   A,L
        RET  Z
        LD   A,H
        RLA
        CCF
        SBC  A,A
        RET

string_first:
        LD   E,(HL)
        LD   D,0
        ADD  HL,DE
        LD   L,(HL)
        LD   H,D
        RET

string_of:
        EX   DE,HL
        LD   (HL),1
        INC  HL
        LD   (HL),E
        RET

string_middle:
        EX   DE,HL
        CALL clamp
        OR   A
        JP   Z,bad_position
        LD   H,B
        LD   L,C
        LD   B,A
        CALL clamp
        LD   C,A
        EX   DE,HL
        LD   DE,(arguments)
        LD   A,(HL)
        DEC  B
        SUB  B
        JR   NC,extract
        XOR  A
        JR   extract

string_right:
        EX   DE,HL
        CALL clamp
        EX   DE,HL
        LD   D,B
        LD   E,C
        LD   C,A
        CP   (HL)
        JR   C,extract
        LD   A,(HL)
        JR   extract

; This is assignment too.
string_left:
        EX   DE,HL
        CALL clamp
        EX   DE,HL
        LD   D,B
        LD   E,C
        LD   C,A
        LD   A,(HL)

; Makes the string at DE of at most C characters, from the A'th last of that at HL onwards.
extract:
        LD   B,0
        CP   C
        JR   NC,.cut
        LD   C,A
.cut:   SUB  C
        SCF
        ADC  A,L
        LD   L,A
        JR   NC,.copy
        INC  H
.copy:  LD   A,C
        LD   (DE),A
        INC  DE
        OR   A
        RET  Z
        LDIR
        RET

; Puts the string at HL in front of that at DE.
string_prefix:
        LD   A,(HL)
        OR   A
        RET  Z
        INC  HL
        EX   DE,HL
        LD   C,(HL)
        ADD  A,C
        JP   C,long_string
        LD   (HL),A
        LD   B,0
        ADD  HL,BC
        INC  HL
        SUB  C
        LD   C,A
        EX   DE,HL
        LDIR
        RET

; Gives -1, 0 or 1. A prefix is the smaller.
string_compare:
        LD   A,(HL)
        LD   B,0
        LD   C,A
        ADD  HL,BC
        EX   DE,HL
        LD   C,(HL)
        ADD  HL,BC
        CP   C
        PUSH AF
        JR   NC,.count
        LD   C,A
.count: LD   B,C
        INC  B
        JR   .next
.same:  LD   A,(DE)
        CP   (HL)
        JR   NZ,.differ
        DEC  HL
        DEC  DE
.next:  DJNZ .same
        POP  AF
        JR   order
.differ:
        POP  BC

; The flags of a comparison, as -1, 0 or 1.
order:  LD   HL,0
        RET  Z
        INC  HL
        RET  NC
        DEC  HL
        DEC  HL
        RET
