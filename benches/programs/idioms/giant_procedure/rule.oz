case @State
of shift(A B) then State := if A < B then reduce(B - A [A]) else shift(B (A + B) mod 97) end
[] reduce(A B|_) then State := shift((A * B + 5) mod 89 A)
end
