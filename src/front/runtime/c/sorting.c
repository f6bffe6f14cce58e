// The part of qsort that is the same for every type: a merge sort of positions, from the bottom up.
// It keeps equal items in order, as glibc's does.
//
// It cannot call the program's own function, so the compiler writes the loop around it:
//     start_sort(sort, count);
//     while (sort_has_question(sort)) answer_sort(sort, compare(item sort[0], item sort[1]));
//
// `sort` has `8 + 2 * count` places: the two positions to compare; the count; the length of the
// runs that are being merged; the start of the pair of runs, and the next place in each; the start
// of the second; and then the positions in their present order, and in the order that is being made.

void start_sort(int *sort, int count) {
    sort[2] = count;
    sort[3] = sort[6] = sort[7] = 1;
    for (int i = 0; i < count; i++) sort[8 + i] = i;
}

static int end_of_run(int *sort, int start) {
    return sort[3] < sort[2] - start ? start + sort[3] : sort[2];
}

// Takes the next item of the second run if `order` is positive, and otherwise of the first.
void answer_sort(int *sort, int order) {
    int to = sort[5] + sort[6] - sort[7], is_second = order > 0;
    sort[8 + sort[2] + to] = sort[8 + sort[5 + is_second]];
    sort[5] += 1 - is_second;
    sort[6] += is_second;
}

bool sort_has_question(int *sort) {
    int count = sort[2];
    while (sort[3] < count) {
        bool has_first = sort[5] < sort[7], has_second = sort[6] < end_of_run(sort, sort[7]);
        if (has_first && has_second) {
            sort[0] = sort[8 + sort[5]];
            sort[1] = sort[8 + sort[6]];
            return true;
        }
        if (has_first || has_second) {
            answer_sort(sort, has_second);
            continue;
        }
        sort[4] = sort[6];
        if (sort[4] == count) {
            for (int i = 0; i < count; i++) sort[8 + i] = sort[8 + count + i];
            sort[3] *= 2;
            sort[4] = 0;
        }
        sort[5] = sort[4];
        sort[6] = sort[7] = end_of_run(sort, sort[4]);
    }
    return false;
}

// The element that belongs at `index`, where each item is `width` elements.
int sorted_index(int *sort, int index, int width) {
    if (width == 1) return sort[8 + index];
    return sort[8 + index / width] * width + index % width;
}
