(* The part of NASCOM Pascal's runtime that is written in Pascal. Only what a program calls is
   built. Here, unlike in a program, a real constant is rounded to the nearest 40 bits.

   The polynomials interpolate their series at Chebyshev nodes. A constant in two parts has a
   first part so short that its multiples are exact. *)

CONST
  ln2_high = 0.693359375;  ln2_low = -2.1219444005469E-4;
  pi_high = 3.140625;      pi_low = 9.6765358979324E-4;

FUNCTION exponent(x: REAL): INTEGER;
BEGIN
  exponent := mem[addr(x) + 5] - 128
END;

(* x times 2 to the power n. *)
FUNCTION doubled(x: REAL; n: INTEGER): REAL;
BEGIN
  n := n + mem[addr(x) + 5];
  IF n > 255 THEN x := sqr(1E37);  (* overflows *)
  IF n < 0 THEN n := 0;
  mem[addr(x) + 5] := n;
  doubled := x
END;

FUNCTION square_root(x: REAL): REAL;
VAR half, pass: INTEGER; y, short: REAL;
BEGIN
  IF x > 0 THEN BEGIN
    half := (exponent(x) + 129) SHIFT -1 - 64;
    x := doubled(x, -2 * half);
    y := (1.0528 - 0.3162 * x) * x + 0.2593;
    FOR pass := 1 TO 3 DO y := doubled(y + x / y, -1);
    (* Truncation may leave y just under a root that is exact, and so has at most 20 bits. *)
    short := y + 2.384185791015625E-7 + 524288.0 - 524288.0;
    IF sqr(short) = x THEN y := short;
    square_root := doubled(y, half)
  END
END;

FUNCTION logarithm(x: REAL): REAL;
VAR n: INTEGER; z: REAL;
BEGIN
  n := exponent(x);
  IF doubled(x, -n) < 0.70710678 THEN n := n - 1;
  x := doubled(x, -n);
  x := (x - 0.5 - 0.5) / (x + 1);
  z := sqr(x);
  z := z * ((((1.9362768670385E-1 * z + 2.2191394913518E-1) * z
    + 2.8571754629111E-1) * z + 3.9999998796881E-1) * z
    + 6.6666666667375E-1);
  logarithm := x * z + n * ln2_low + (x + x) + n * ln2_high
END;

(* By the Pade approximant of order five. *)
FUNCTION exponential(x: REAL): REAL;
VAR n: INTEGER; z: REAL;
BEGIN
  IF x > 89 THEN x := 89;
  IF x > -89 THEN BEGIN
    n := round(x * 1.442695);
    x := x - n * ln2_high - n * ln2_low;
    z := sqr(x);
    x := ((z + 420) * z + 15120) * x;
    exponential := doubled((x + x) / ((30 * z + 3360) * z + 30240 - x) + 1, n)
  END
END;

(* The sine of x less the nearest multiple of pi, or with no lead the nearest odd one of pi/2. *)
FUNCTION wave(x, lead: REAL; negated: BOOLEAN): REAL;
VAR turns, z: REAL;
BEGIN
  turns := int(x * 0.31830988618379 + lead) + 0.5 - lead;
  x := x - turns * pi_high - turns * pi_low;
  IF abs(x) > 2 THEN x := 0;  (* so large that no digit of its phase is left *)
  IF (frac(turns * 0.5) >= 0.5) <> negated THEN x := -x;
  z := sqr(x);
  wave := x + x * z * (((((1.5502487098215E-10 * z - 2.5036743790634E-8) * z
    + 2.7557123150995E-6) * z - 1.9841268708876E-4) * z
    + 8.3333333309399E-3) * z - 1.6666666666658E-1)
END;

FUNCTION sine(x: REAL): REAL;
BEGIN
  sine := wave(abs(x), 0.5, x < 0)
END;

FUNCTION cosine(x: REAL): REAL;
BEGIN
  x := abs(x);
  IF x < 1E-6 THEN cosine := 1 ELSE cosine := wave(x, 0, true)
END;

FUNCTION arctangent(t: REAL): REAL;
VAR x, z, base: REAL;
BEGIN
  x := abs(t);
  IF x > 2.41421356 THEN BEGIN base := 1.5707963267949; x := -1 / x END
  ELSE IF x > 0.41421356 THEN BEGIN base := 0.78539816339745; x := (x - 1) / (x + 1) END;
  z := sqr(x);
  x := base + (x + x * z * (((((((3.2953943010442E-2 * z - 6.0271479563650E-2) * z
    + 7.6047651966714E-2) * z - 9.0840981437367E-2) * z
    + 1.1110819510978E-1) * z - 1.4285708105034E-1) * z
    + 1.9999999949804E-1) * z - 3.3333333333266E-1));
  IF t < 0 THEN arctangent := -x ELSE arctangent := x
END;

(* x times 10 to the power n, losing the very bits that the original loses. *)
FUNCTION scaled(x: REAL; n: INTEGER): REAL;
VAR powers: ARRAY [0..9] OF REAL; p: REAL; i: INTEGER;
BEGIN
  INIT powers TO 1, 1E4, 1E8, 1E12, 1E16, 1E20, 1E24, 1E28, 1E32, 1E36;
  p := powers[abs(n) SHIFT -2];
  FOR i := 1 TO abs(n) AND 3 DO p := p * 10;
  IF n < 0 THEN scaled := x / p ELSE scaled := x * p
END;

(* With places outside 0..24, in floating format. *)
PROCEDURE write_real(r: REAL; width, places: INTEGER);
VAR
  y: REAL;
  k, i: INTEGER;
  point, kept: INTEGER;  (* the places of the digit before the point, and of the last that counts *)
  floating, negative: BOOLEAN;
  digits: ARRAY [-1..11] OF INTEGER;

  (* Multiplies the mantissa of y, and gives what passes out at the top. *)
  FUNCTION times(factor: INTEGER): INTEGER;
  VAR at, carry: INTEGER;
  BEGIN
    FOR at := addr(y) + 4 DOWNTO addr(y) DO BEGIN
      carry := mem[at] * factor + carry;
      mem[at] := carry;
      carry := carry SHIFT -8
    END;
    times := carry
  END;

BEGIN
  IF width < 0 THEN width := 0;
  IF width AND -256 THEN width := 255;
  floating := (places < 0) OR (places > 24);
  IF floating THEN BEGIN
    places := width - 7;
    IF places < 1 THEN places := 1;
    IF places > 10 THEN places := 10
  END;
  IF r <> 0 THEN BEGIN
    k := (exponent(r) * 77 + 5 + 39 * 256) SHIFT -8 - 39;
    IF k = -39 THEN k := -38;
    y := scaled(abs(r), -k);
    IF y < 1 THEN BEGIN y := y * 10; k := k - 1 END;
    y := -y;  (* the sign takes the place of the top bit *)
    digits[0] := times(1 SHIFT exponent(y));
    FOR i := 1 TO 11 DO digits[i] := times(10)
  END;
  IF floating THEN point := 0 ELSE point := k;
  kept := places + point;
  IF kept > 10 THEN kept := 10;
  IF kept + 1 >= 0 THEN IF digits[kept + 1] >= 5 THEN BEGIN
    WHILE digits[kept] = 9 DO kept := kept - 1;
    IF kept >= 0 THEN digits[kept] := digits[kept] + 1
    ELSE BEGIN digits[0] := 1; kept := 0; k := k + 1; point := point + 1 + floating END
  END;
  negative := (kept >= 0) AND (r < 0);
  IF point < 0 THEN i := point ELSE i := 0;
  (* TRUE is -1. *)
  write(empty: width + i - point - places - 1 + (places <> 0) + negative + 4 * floating);
  IF negative THEN write('-');
  REPEAT
    IF i = point + 1 THEN write('.');
    IF (i OR (kept - i)) < 0 THEN write(0) ELSE write(digits[i]);
    i := i + 1
  UNTIL point + places - i < 0;
  IF floating THEN BEGIN
    IF k < 0 THEN write('E-') ELSE write('E+');
    write(abs(k) DIV 10, abs(k) MOD 10)
  END
END;

(* Reads lines until one is a number, rubbing out the others. An empty line leaves x as it is. *)
PROCEDURE read_number(VAR x: REAL; is_integer: BOOLEAN);
VAR
  line: STRING[63];
  at, c, count, places, power: INTEGER;
  negative, tiny, good: BOOLEAN;
  value: REAL;

  FUNCTION took(wanted: INTEGER): BOOLEAN;
  BEGIN
    IF (c = wanted) OR (wanted < 0) THEN BEGIN
      took := true;
      at := at + 1;
      c := ord(mid(line, at, 1));
      IF c >= ord('a') THEN c := c - 32
    END
  END;

  (* Goes on from sum with a run of digits, and counts them. *)
  FUNCTION digits(sum: REAL; base: INTEGER): REAL;
  VAR digit: INTEGER;
  BEGIN
    count := 0;
    REPEAT
      digit := c - ord('0');
      IF digit > 16 THEN digit := digit - 7 ELSE IF (digit > 9) OR (digit < 0) THEN digit := base;
      IF sum > 1E36 THEN digit := base;
      IF digit < base THEN BEGIN sum := sum * base + digit; count := count - took(-1) END
    UNTIL digit >= base;
    digits := sum
  END;

BEGIN
  REPEAT
    read(line);
    at := 0;
    good := took(-1);
    negative := took(ord('-'));
    IF is_integer THEN
      IF took(ord('$')) THEN BEGIN
        value := digits(0, 16);
        good := value < 65536.0;
        IF value > maxint THEN value := value - 65536.0
      END
      ELSE BEGIN value := digits(0, 10); good := value <= maxint END
    ELSE BEGIN
      value := digits(0, 10);
      places := 0;
      power := 0;
      IF took(ord('.')) THEN BEGIN value := digits(value, 10); places := count END;
      IF took(ord('E')) THEN BEGIN
        tiny := took(ord('-'));
        IF NOT tiny THEN count := took(ord('+'));
        power := trunc(frac(digits(0, 10) / 1024) * 1024);
        good := (count > 0) AND (count < 4) AND (power <= 37 - tiny);
        IF tiny THEN power := -power
      END;
      good := good AND (places <= 38);
      IF good THEN BEGIN
        value := scaled(value, -places);
        IF power > 0 THEN good := value < scaled(1.7E38, -power);
        IF good THEN value := scaled(value, power)
      END
    END;
    good := good AND (at > length(line));
    IF NOT good THEN FOR at := 1 TO length(line) DO write(chr(8))
  UNTIL good;
  IF negative THEN value := -value;
  IF line <> empty THEN x := value
END;

PROCEDURE read_real(VAR x: REAL);
BEGIN
  read_number(x, false)
END;

PROCEDURE read_integer(VAR n: INTEGER);
VAR x: REAL;
BEGIN
  x := n;
  read_number(x, true);
  IF abs(x) > maxint THEN n := $8000 ELSE n := trunc(x)
END;

BEGIN
END.
