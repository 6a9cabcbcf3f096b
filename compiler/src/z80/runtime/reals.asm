; Reals: five bytes of mantissa, the most significant first, and the exponent. Nothing rounds.
;
; While they are worked on, the first operand's mantissa is C HL HL' and the second's B DE DE'.
; Their exponents are in C' and B', and that of the result in IY.

real_target:
        DS   2
; In bit 7.
real_sign:
        DS   1
real_spare:
        DS   6

; Takes the operands at HL and DE, and the place BC for the result. Their signs are left in place.
unpack: LD   (real_target),BC
        PUSH DE
        LD   C,(HL)
        INC  HL
        LD   D,(HL)
        INC  HL
        LD   E,(HL)
        INC  HL
        EX   DE,HL
        EX   (SP),HL
        PUSH DE
        LD   B,(HL)
        INC  HL
        LD   D,(HL)
        INC  HL
        LD   E,(HL)
        INC  HL
        PUSH HL
        EXX
        POP  HL
        LD   D,(HL)
        INC  HL
        LD   E,(HL)
        INC  HL
        LD   B,(HL)
        POP  HL
        LD   A,(HL)
        INC  HL
        PUSH AF
        LD   A,(HL)
        INC  HL
        LD   C,(HL)
        POP  HL
        LD   L,A
        EXX
        POP  HL
        RET

; Sets IY to A.
exponent:
        PUSH HL
        LD   L,A
        LD   H,0
        EX   (SP),HL
        POP  IY
        RET

real_subtract_in_place:
        LD   B,H
        LD   C,L
real_subtract:
        CALL unpack
        LD   A,B
        XOR  80H
        LD   B,A
        JR   sum
real_add_in_place:
        LD   B,H
        LD   C,L
real_add:
        CALL unpack
sum:    EXX
        LD   A,C
        CP   B
        JR   NC,.ordered
        LD   C,B
        LD   B,A
        EX   DE,HL
        EXX
        EX   DE,HL
        LD   A,C
        LD   C,B
        LD   B,A
        EXX
.ordered:
        LD   A,C
        CALL exponent
        INC  B
        DEC  B
        JR   Z,.alone
        SUB  B
        CP   40
        JR   C,.align
.alone: EXX
        LD   A,C
        LD   (real_sign),A
        SET  7,C
        JP   pack
.align: EXX
        EX   AF,AF'
        LD   A,C
        LD   (real_sign),A
        XOR  B
        SET  7,B
        SET  7,C
        EX   AF,AF'
.bytes: SUB  8
        JR   C,.bits
        PUSH DE
        LD   E,D
        LD   D,B
        LD   B,0
        EXX
        LD   E,D
        POP  BC
        LD   D,C
        EXX
        JR   .bytes
.bits:  ADD  A,8
        JR   Z,.add
.bit:   SRL  B
        RR   D
        RR   E
        EXX
        RR   D
        RR   E
        EXX
        DEC  A
        JP   NZ,.bit
.add:   EX   AF,AF'
        LD   A,C
        JP   M,.unlike
        EXX
        ADD  HL,DE
        EXX
        ADC  HL,DE
        ADC  A,B
        LD   C,A
        JP   NC,pack
        RR   C
        RR   H
        RR   L
        EXX
        RR   H
        RR   L
        EXX
        INC  IY
        JP   pack
.unlike:
        EXX
        SBC  HL,DE
        EXX
        SBC  HL,DE
        SBC  A,B
        LD   C,A
        JR   NC,normalise
        LD   A,(real_sign)
        CPL
        LD   (real_sign),A
        XOR  A
        EX   DE,HL
        LD   H,A
        LD   L,A
        EXX
        EX   DE,HL
        LD   H,A
        LD   L,A
        SBC  HL,DE
        EXX
        SBC  HL,DE
        SBC  A,C
        LD   C,A

normalise:
        LD   A,C
        OR   H
        OR   L
        EXX
        OR   H
        OR   L
        EXX
        JR   Z,real_zero
        BIT  7,C
        JR   NZ,pack
.bit:   DEC  IY
        EXX
        ADD  HL,HL
        EXX
        ADC  HL,HL
        RL   C
        JP   P,.bit

; Stores the result, and gives its address. If it is too small, it is zero.
pack:   PUSH IY
        POP  DE
        DEC  DE
        BIT  7,D
        JR   NZ,real_zero
        INC  DE
        LD   A,D
        OR   A
        JP   NZ,overflow
        LD   B,E
        EX   DE,HL
        LD   HL,(real_target)
        LD   A,(real_sign)
        OR   7FH
        AND  C
        LD   (HL),A
        INC  HL
        LD   (HL),D
        INC  HL
        LD   (HL),E
        INC  HL
        EXX
        PUSH HL
        EXX
        POP  DE
        LD   (HL),D
        INC  HL
        LD   (HL),E
        INC  HL
        LD   (HL),B
        LD   HL,(real_target)
        RET

real_zero:
        LD   HL,(real_target)
        LD   BC,6
        CALL clear
        LD   HL,(real_target)
        RET

; Unpacks for a product or a quotient. IY is the first exponent, A is the second, and Z tells of
; the first being zero.
factors:
        CALL unpack
        LD   A,C
        XOR  B
        LD   (real_sign),A
        SET  7,B
        SET  7,C
        EXX
        LD   A,C
        CALL exponent
        OR   A
        LD   A,B
        EXX
        RET

real_square:
        LD   B,D
        LD   C,E
        LD   D,H
        LD   E,L
        JR   real_multiply

real_multiply_in_place:
        LD   B,H
        LD   C,L

; The first mantissa goes on the stack a byte at a time, and the product grows in A HL HL'.
real_multiply:
        CALL factors
        JR   Z,real_zero
        OR   A
        JR   Z,real_zero
        PUSH DE
        LD   E,A
        LD   D,0
        ADD  IY,DE
        LD   DE,-128
        ADD  IY,DE
        POP  DE
        PUSH BC
        LD   C,H
        PUSH BC
        PUSH HL
        LD   HL,0
        EXX
        LD   C,H
        PUSH BC
        PUSH HL
        LD   HL,0
        EXX
        LD   C,6
.low:   DEC  C                  ; low bytes that are zero add nothing
        EXX
        POP  BC
        INC  C
        DEC  C
        EXX
        JR   Z,.low
        XOR  A
        EXX
        JR   .byte
.more:  EXX
        POP  BC
.byte:  LD   B,8
.bit:   RR   C
        JR   NC,.skip
        ADD  HL,DE
        EXX
        ADC  HL,DE
        ADC  A,B
        EXX
.skip:  EXX
        RRA
        RR   H
        RR   L
        EXX
        RR   H
        RR   L
        DJNZ .bit
        EXX
        DEC  C
        JR   NZ,.more
        LD   C,A
        BIT  7,C
        JP   NZ,pack
        EXX
        ADC  HL,HL
        EXX
        ADC  HL,HL
        RL   C
        DEC  IY
        JP   pack

; The remainder is in A HL HL', with its 41st bit in the carry. The quotient's bytes go on the
; stack, inverted.
real_divide_in_place:
        LD   B,H
        LD   C,L
real_divide:
        CALL factors
        EX   AF,AF'
        EXX
        INC  B
        DEC  B
        EXX
        JP   Z,zero_divisor
        EX   AF,AF'
        JP   Z,real_zero
        PUSH DE
        CPL
        LD   E,A
        LD   D,0FFH
        ADD  IY,DE
        LD   DE,130
        ADD  IY,DE
        POP  DE
        LD   A,C
        LD   C,5
        CP   B
        JR   NZ,.compared
        PUSH HL
        EXX
        PUSH HL
        SBC  HL,DE
        POP  HL
        EXX
        SBC  HL,DE
        POP  HL
.compared:
        EXX
        JR   NC,.byte
        ADD  HL,HL
        EXX
        ADC  HL,HL
        RLA
        EXX
        DEC  IY
.byte:  LD   B,8
.bit:   JR   C,.over
        SBC  HL,DE
        EXX
        SBC  HL,DE
        SBC  A,B
        EXX
        JR   NC,.next
        ADD  HL,DE
        EXX
        ADC  HL,DE
        ADC  A,B
        EXX
        JP   .next
.over:  CCF
        SBC  HL,DE
        EXX
        SBC  HL,DE
        SBC  A,B
        EXX
        OR   A
.next:  RL   C
        ADD  HL,HL
        EXX
        ADC  HL,HL
        RLA
        EXX
        DJNZ .bit
        PUSH BC
        EXX
        DEC  C
        EXX
        JR   NZ,.byte
        CALL .take
        EXX
        CALL .take
        POP  DE
        LD   A,E
        CPL
        LD   C,A
        JP   pack
.take:  POP  BC
        POP  DE
        LD   A,E
        CPL
        LD   L,A
        POP  DE
        LD   A,E
        CPL
        LD   H,A
        PUSH BC
        RET

real_float:
        LD   (real_target),DE
        LD   A,H
        LD   (real_sign),A
        CALL absolute
        LD   IY,128+16
        LD   A,H
        OR   A
        JR   NZ,.placed
        LD   H,L
        LD   L,A
        LD   IY,128+8
.placed:
        LD   C,H
        LD   H,L
        LD   L,0
        EXX
        LD   HL,0
        EXX
        JP   normalise

random_real:
        LD   (real_target),HL
        CALL random_step
        XOR  A
        LD   (real_sign),A
        LD   IY,128
        LD   C,H
        LD   H,L
        LD   L,D
        LD   A,E
        EXX
        LD   H,A
        LD   L,0
        EXX
        JP   normalise

; Copies the real at HL to DE, and leaves HL there and the exponent in A, with Z for zero.
real_copy:
        PUSH DE
        LD   BC,5
        LDIR
        LD   A,(HL)
        LD   (DE),A
        POP  HL
        OR   A
        RET

real_absolute:
        CALL real_copy
        RES  7,(HL)
        RET

real_negate:
        CALL real_copy
        RET  Z
        LD   A,(HL)
        XOR  80H
        LD   (HL),A
        RET

real_positive:
        CALL real_copy
        JP   Z,bad_logarithm
        BIT  7,(HL)
        RET  Z
        JP   bad_logarithm

real_not_negative:
        CALL real_copy
        RET  Z
        BIT  7,(HL)
        RET  Z
        JP   negative_root

; Clears the bits after the point.
real_whole:
        LD   (real_target),DE
        CALL real_copy
        SUB  129
        JP   C,real_zero
        INC  A
        LD   B,5
.byte:  SUB  8
        JR   NC,.next
        LD   C,0
        ADD  A,8
        JR   Z,.mask
.bit:   SCF
        RR   C
        DEC  A
        JR   NZ,.bit
.mask:  LD   A,(HL)
        AND  C
        LD   (HL),A
        XOR  A
.next:  INC  HL
        DJNZ .byte
        RET

real_fraction:
        PUSH DE
        PUSH HL
        LD   DE,real_spare
        CALL real_whole
        POP  HL
        POP  BC
        LD   DE,real_spare
        JP   real_subtract

real_round:
        BIT  7,(HL)
        LD   DE,.half
        LD   BC,real_spare
        PUSH BC
        PUSH AF
        CALL Z,real_add
        POP  AF
        CALL NZ,real_subtract
        POP  HL
        JR   real_truncate
.half:  DB   0,0,0,0,0,80H

real_truncate:
        LD   D,(HL)
        INC  HL
        LD   E,(HL)
        LD   BC,4
        ADD  HL,BC
        LD   A,(HL)
        LD   H,B
        LD   L,B
        SUB  129
        RET  C
        SUB  15
        JP   NC,beyond_integers
        LD   H,D
        LD   L,E
        SET  7,H
.bit:   SRL  H
        RR   L
        INC  A
        JR   NZ,.bit
        BIT  7,D
        RET  Z
        JP   negate

; Gives -1, 0 or 1.
real_compare:
        CALL unpack
        EXX
        LD   A,B
        OR   A
        LD   A,C
        EXX
        JR   Z,.first
        OR   A
        JR   Z,.second
        LD   A,B
        XOR  C
        JP   M,.sign
        EXX
        LD   A,C
        CP   B
        EXX
        JR   NZ,.sizes
        LD   A,C
        CP   B
        JR   NZ,.sizes
        SBC  HL,DE
        JR   NZ,.sizes
        EXX
        SBC  HL,DE
        EXX
        JP   Z,order
.sizes: BIT  7,C
        JR   Z,.unequal
        CCF
        JR   .unequal
.first: OR   A                  ; the second is zero
        JP   Z,order
.sign:  LD   A,C
        RLA
        JR   .unequal
.second:
        LD   A,B
        CPL
        RLA
.unequal:
        SBC  HL,HL
        RET  C
        INC  HL
        RET
