class Lists {
    public static void main(String[] a) {
        { System.out.println(new Driver().go()); System.out.println(1 - 2 - 3 * 4 + 5); }
    }
}

/* Used before it is declared, and extends a class that comes later still. */
class Driver {
    int[] data;
    boolean seen;

    public int go() {
        Chain list; int i; boolean both; Hiding hiding; Counter counter;
        data = new int[6];
        i = 0;
        list = new Chain();
        while (i < data.length) {
            data[i] = (i - 2) * (i - 3) * 1000000 * 1000 + i;
            list = list.insert(data[i]);
            i = i + 1;
        }
        System.out.println(list.print() + list.length());
        both = this.note(1, 2 < 1) && this.note(2, true);
        System.out.println(this.choose(both, 10, 20) + this.choose(!both && !seen, 100, 200));
        both = !this.note(3, !!true) && this.note(4, false) && this.note(5, true);
        System.out.println(this.choose(data[0] < data[1] && 1 < 2, new int[3].length, 7));
        hiding = new Hiding();
        counter = hiding;
        System.out.println(counter.step() + hiding.step() + hiding.own() * 100 + counter.inherited());
        return data[data.length];
    }

    public boolean note(int mark, boolean answer) { System.out.println(mark); seen = answer; return answer; }
    public int choose(boolean test, int yes, int no) { int r; if (test) r = yes; else r = no; return r; }
}

class Node extends Chain {
    int head;
    Chain tail;
    public Chain with(int h, Chain t) { head = h; tail = t; return this; }
    public Chain insert(int n) {
        Chain result;
        if (n < head) result = new Node().with(n, this); else { tail = tail.insert(n); result = this; }
        return result;
    }
    public int length() { return 1 + tail.length(); }
    public int print() { System.out.println(head); return tail.print(); }
}

class Chain {
    public Chain insert(int n) { return new Node().with(n, this); }
    public int length() { return 0; }
    public int print() { return 0; }
}

class Counter {
    int count;
    public int step() { count = count + 1; return count; }
    public int inherited() { return count; }
}

class Hiding extends Counter {
    int count;
    public int step() { count = count + 10; return count; }
    public int own() { return count; }
}
