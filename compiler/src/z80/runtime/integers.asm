; Integers, and random numbers.

square: LD   D,H
        LD   E,L

; Keeps BC. A small multiplier of either sign takes only eight steps.
multiply:
        LD   A,H
        INC  A
        JR   NZ,.long
        CALL negate
        EX   DE,HL
        CALL negate
        EX   DE,HL
.long:  LD   A,H
        PUSH HL
        LD   HL,0
        OR   A
        CALL NZ,.byte
        EX   (SP),HL
        LD   A,L
        POP  HL
.byte:  ADD  HL,HL
        ADD  A,A
        JR   NC,.1
        ADD  HL,DE
.1:     ADD  HL,HL
        ADD  A,A
        JR   NC,.2
        ADD  HL,DE
.2:     ADD  HL,HL
        ADD  A,A
        JR   NC,.3
        ADD  HL,DE
.3:     ADD  HL,HL
        ADD  A,A
        JR   NC,.4
        ADD  HL,DE
.4:     ADD  HL,HL
        ADD  A,A
        JR   NC,.5
        ADD  HL,DE
.5:     ADD  HL,HL
        ADD  A,A
        JR   NC,.6
        ADD  HL,DE
.6:     ADD  HL,HL
        ADD  A,A
        JR   NC,.7
        ADD  HL,DE
.7:     ADD  HL,HL
        ADD  A,A
        RET  NC
        ADD  HL,DE
        RET

absolute:
        BIT  7,H
        RET  Z
negate: XOR  A
        SUB  L
        LD   L,A
        SBC  A,A
        SUB  H
        LD   H,A
        RET

; The remainder has the sign of the quotient.
modulo: CALL divide
        BIT  7,H
        EX   DE,HL
        RET  Z
        JR   negate

; Leaves the magnitude of the remainder in DE.
divide: LD   A,H
        XOR  D
        PUSH AF
        CALL absolute
        EX   DE,HL
        CALL absolute
        EX   DE,HL
        LD   A,D
        OR   E
        JR   NZ,.able
        NOTE warning integer division by zero: DIV gives -1 or 1, and MOD the dividend negated
        EX   DE,HL
        DEC  HL
        JR   .sign
.able:  LD   A,H
        LD   C,L
        LD   HL,0
        LD   B,16
.bit:   SLA  C
        RLA
        ADC  HL,HL
        SBC  HL,DE
        INC  C
        JR   NC,.next
        ADD  HL,DE
        DEC  C
.next:  DJNZ .bit
        EX   DE,HL
        LD   H,A
        LD   L,C
.sign:  POP  AF
        RET  P
        JR   negate

; Left by DE, or right if that is negative. Keeps BC.
shift:  LD   A,E
        ADD  A,15
        LD   A,D
        ADC  A,0
        JR   NZ,.gone
        LD   A,E
        ADD  A,15
        CP   31
        JR   NC,.gone
        INC  D
        JR   Z,.right
        INC  E
.left:  DEC  E
        RET  Z
        ADD  HL,HL
        JR   .left
.right: SRL  H
        RR   L
        INC  E
        JR   NZ,.right
        RET
.gone:  LD   HL,0
        RET

; Steps the seed to seed * 129 + 361962E9H, and leaves it in HL, high, and DE.
random_step:
        LD   DE,(SEED)
        LD   HL,(SEED+2)
        SRL  H
        LD   H,L
        LD   L,D
        LD   D,E
        LD   E,0
        RR   H
        RR   L
        RR   D
        RR   E
        LD   BC,(SEED)
        CALL .add
        LD   BC,(SEED+2)
        ADC  HL,BC
        LD   BC,62E9H
        CALL .add
        LD   BC,3619H
        ADC  HL,BC
        LD   (SEED),DE
        LD   (SEED+2),HL
        RET
.add:   EX   DE,HL
        ADD  HL,BC
        EX   DE,HL
        RET

random_integer:
        PUSH HL
        CALL random_step
        SRL  H
        RR   L
        POP  DE
        JP   modulo
